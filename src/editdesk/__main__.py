import sys

from editdesk.cli.main import main

sys.exit(main())
