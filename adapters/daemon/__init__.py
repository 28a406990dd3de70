"""The long-running process around the dispatcher: clocks, intake, planning rounds and publishing."""
