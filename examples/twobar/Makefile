OPTIMUM := 1.5086524
include ../Makefile
