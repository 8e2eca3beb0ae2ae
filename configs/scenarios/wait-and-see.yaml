# Both waves' orders are known from the start, and the first wave picks any half of them.
extends: wave-medium
waves: 2
picking.backlog: 50
