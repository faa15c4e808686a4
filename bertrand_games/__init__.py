"""Price competition as finite games: demand models, markets, and their benchmarks.

>>> import bertrand_games as bg
>>> market = bg.Market(bg.Linear(0.48, 0.9, 0.6), prices=bg.grid(0, 1, 21), costs=[0, 0])
>>> market.game().shape
(21, 21)
>>> [float(price) for price in bg.benchmarks(market).nash]
[0.4, 0.4]
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
