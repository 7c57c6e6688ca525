"""The `lifegap` process. Ctrl-C ends it with one word, whatever it was doing."""

import os
import signal
import sys


def run() -> int:
    pressed = False
    # The readers' matrices are small, and on those further threads only wait for each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

    def interrupt(*_: object) -> None:
        nonlocal pressed
        pressed = True
        if stop_queries := getattr(sys.modules.get("lifegap.sql"), "interrupt_all", None):
            stop_queries()
        raise KeyboardInterrupt

    def unraisable(lost: "sys.UnraisableHookArgs") -> None:
        """A finaliser may swallow the Ctrl-C, or trip again over a fault that has been reported."""
        if lost.exc_type is KeyboardInterrupt:
            import threading

            threading.Timer(0.05, signal.raise_signal, [signal.SIGINT]).start()
        elif not pressed and not issubclass(lost.exc_type, OSError | ValueError):
            sys.__unraisablehook__(lost)

    sys.unraisablehook = unraisable
    # A job in the background is started with Ctrl-C ignored.
    if is_heard := signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, interrupt)
    try:
        from lifegap.cli import main

        # A library that is interrupted, in a query or while it loads, may raise an error of its own instead.
        status = main(was_interrupted=lambda: pressed)
        signal.signal(signal.SIGINT, signal.SIG_DFL if is_heard else signal.SIG_IGN)
        return status
    except BaseException:
        if not pressed:
            raise
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            os.write(2, b"Stopped.\n")
        finally:
            # Everything is cleared by now. A normal exit would wait for the checksums of large files.
            os._exit(130)


if __name__ == "__main__":
    raise SystemExit(run())
