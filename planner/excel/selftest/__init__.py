"""Tries every button and cell formula in a real Excel, and compares with the command line."""


class StepFailed(Exception):
    """What a step of the self-test found to be wrong, in a sentence."""


def expect(condition: object, complaint: str) -> None:
    if not condition:
        raise StepFailed(complaint)
