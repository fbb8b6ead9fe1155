from wearout.flows.cli.app import main

main()
