OPTIMUM := 1593.18
include ../Makefile
