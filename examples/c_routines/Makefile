OPTIMUM := -0.5
include ../Makefile
