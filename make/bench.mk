# Comparisons with NLopt and Ipopt, which must be installed (Debian: libnlopt-dev, coinor-libipopt-dev).
# ARGS picks what to run: make compare ARGS="twelve hs100", make bench ARGS="beam loads --seconds 60".
# ARGS=--help lists the choices.

SAOI_BENCH = $(CARGO) run --release --quiet --package saoi-bench --example saoi-bench --

.PHONY: compare bench confirm-optima

compare:
	$(SAOI_BENCH) compare $(ARGS)

bench:
	$(SAOI_BENCH) bench $(ARGS)

confirm-optima:
	$(SAOI_BENCH) confirm $(ARGS)
