from bci_robot.cli import main

raise SystemExit(main())
