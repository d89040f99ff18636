from pmtools.cli import main

main()
