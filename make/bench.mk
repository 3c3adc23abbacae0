# Comparisons with NLopt and Ipopt, which are installed if they are missing, by Debian's names for them.
# ARGS picks what to run: make compare ARGS="twelve hs100", make bench ARGS="beam loads --seconds 60".
# ARGS=--help lists the choices.

SAOI_BENCH = $(CARGO) run --release --quiet --package saoi-bench --example saoi-bench --

.PHONY: compare bench confirm-optima peers

peers:
	@sh make/require.sh pkg-config
	@pkg-config --exists nlopt ipopt || sh make/require.sh libnlopt-dev coinor-libipopt-dev

compare: peers
	$(SAOI_BENCH) compare $(ARGS)

bench: peers
	$(SAOI_BENCH) bench $(ARGS)

confirm-optima: peers
	$(SAOI_BENCH) confirm $(ARGS)
