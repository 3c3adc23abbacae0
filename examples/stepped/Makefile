OPTIMUM := 63678.10
include ../Makefile
