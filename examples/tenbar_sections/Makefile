OPTIMUM := 5490.74

# Copied out of the checkout, the folder is solved by the installed command.
ifneq ($(wildcard ../table.sh),)
include ../Makefile
else
solve:
	@"$(if $(SAOI_PREFIX),$(SAOI_PREFIX)/bin/)saoi" run . $(OPTIONS)
endif
