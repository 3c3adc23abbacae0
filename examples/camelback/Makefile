OPTIMUM := -1.0316285
include ../Makefile
