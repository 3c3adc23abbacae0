OPTIMUM := 17.0140173
include ../Makefile
