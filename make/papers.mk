# Each paper's table beside ours, and the performance profiles of the mixed schemes.
# ARGS picks what to run: make papers ARGS="svanberg cronje". ARGS=--help lists the choices.

.PHONY: papers

papers:
	$(CARGO) run --release --quiet --package saoi-bench --example papers -- $(ARGS)
