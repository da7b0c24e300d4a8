from nutikas_live.cli import main

main()
