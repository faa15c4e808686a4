"""The two records through which Python hands a run to the compiled loop.

A field marked * holds the address of an array, or 0 where nothing is to be recorded.
"""

import numpy as np

QUIET, UNIFORM, SALES = 0, 1, 2  # kinds of noise

RUN = np.dtype(
    [
        ("players", "i8"),
        ("settle", "i8"),  # the formula's two C functions, its data* and its scratch*
        ("deviate", "i8"),
        ("data", "i8"),
        ("scratch", "i8"),
        ("noise", "i8"),
        ("width", "f8"),
        ("patience", "i8"),  # 0 for no stopping rule
        ("batch", "i8"),  # the most rounds that are played before they are tallied
        ("batch_actions", "i8"),  # * [batch + 1, player]
        ("batch_payoffs", "i8"),  # * [batch, player]
        ("checkpoints", "i8"),  # * [block]
        ("every", "i8"),
        ("wide", "i8"),  # whether `actions` holds int32, not int8
        ("actions", "i8"),  # * [kept round, player]
        ("tail", "i8"),
        ("tail_from", "i8"),  # no earlier round can end up in the tail
        ("tail_actions", "i8"),  # * [round % tail, player]
        ("tail_payoffs", "i8"),  # * [round % tail, player]
        ("payoffs", "i8"),  # * [block, player]
        ("profiles", "i8"),
        ("joint", "i8"),  # * [block, profile]
        ("sets", "i8"),
        ("hits", "i8"),  # * [block, set]
        # The loop writes the rest.
        ("round", "i8"),
        ("block", "i8"),
        ("stopped", "i8"),
        ("culprit", "i8"),  # a player whose learner failed, or -1
        ("choice", "i8"),  # what that learner returned
    ]
)

SEAT = np.dtype(
    [
        ("step", "i8"),
        ("state", "i8"),  # *
        ("rng", "i8"),  # * three streams: the learner's, its reward's noise, other actions' noise
        ("m", "i8"),
        ("entry", "i8"),
        ("low", "f8"),
        ("factor", "f8"),  # 1 / (high - low)
        ("sees_rewards", "i8"),
        ("sees_actions", "i8"),
        ("settles", "i8"),  # whether state[0] is the last own round in which its policy changed
        ("margins", "i8"),  # * [action]
        ("rewards", "i8"),  # * [action], this round's; 0 if nobody needs them
        ("masks", "i8"),  # * [action]: bit k tells whether watched set k has the action
        ("counts", "i8"),  # * [block, action]
        ("strategies", "i8"),  # * [block, action]
        ("counterfactuals", "i8"),  # * [block, played, alternative]
        ("reward_sums", "i8"),  # * [block, action]
    ]
)
