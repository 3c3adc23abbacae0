OPTIMUM := 5060.85
include ../Makefile
