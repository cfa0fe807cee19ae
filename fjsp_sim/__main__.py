"""``python -m fjsp_sim``, and the entry point of ``fjsp-sim``."""

import sys


def main() -> None:
    try:
        from fjsp_sim.cli import app

        app.main()
    except KeyboardInterrupt:  # Ctrl-C came before any command could handle it.
        sys.exit(130)


if __name__ == "__main__":
    main()
