from congest.cli import main

main()
