"""From a hull and a sea to the loads on a finite element model. Each formula is found by its role in the rules."""
