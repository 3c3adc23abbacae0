OPTIMUM := 0
include ../Makefile
