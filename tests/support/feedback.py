from zeroplane.core.feedback import Feedback


class Recorder:
    """Keeps what the core logs. With `cancel_after`, cancels once progress has passed that fraction."""

    def __init__(self, cancel_after=None):
        self.infos, self.warnings, self.progress = [], [], [0.0]
        self.feedback = Feedback(
            self.infos.append,
            self.warnings.append,
            self.progress.append,
            lambda: cancel_after is not None and self.progress[-1] > cancel_after,
        )

    @property
    def log(self):
        return "\n".join(self.infos + self.warnings)
