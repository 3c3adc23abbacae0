OPTIMUM := 4000
include ../Makefile
