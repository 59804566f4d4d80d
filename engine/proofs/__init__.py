"""Lower bounds on V by Lagrangian duality. docs/proofs.md has the argument.

A verdict rests on `regions`, `certificate`, `maximum` and `checker`, which import no solver. The other
modules only look for good prices, so a fault in them can weaken a bound but cannot make it false.
"""
