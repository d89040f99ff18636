from pmtools.cli import program

program()
