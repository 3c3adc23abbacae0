OPTIMUM := 419973.69
include ../Makefile
