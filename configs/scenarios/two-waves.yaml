# The horizon of Silva et al.: python evaluate.py --scenario configs/scenarios/two-waves.yaml
extends: wave-tiny
waves: 2
