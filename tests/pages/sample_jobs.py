import os
import time


def divide(report, dividend, divisor):
    return {"state": "done", "quotient": dividend / divisor, "pid": os.getpid()}


def linger(report):
    report({"state": "running", "pid": os.getpid()})
    time.sleep(120)
