"""``python -m fjsp_sim``."""

from fjsp_sim.cli.app import main

if __name__ == "__main__":
    main()
