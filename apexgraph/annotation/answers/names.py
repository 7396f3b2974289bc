"""How a name reads when it is only a possibility."""

POSSIBLY = "possibly "
EITHER = " or "
