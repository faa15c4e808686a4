"""The cereal market: random-coefficients logit demand, estimated by PyBLP."""
