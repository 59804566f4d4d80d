"""Speed and memory beside other programs. These are not part of the test run."""
