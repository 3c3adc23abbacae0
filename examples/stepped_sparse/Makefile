OPTIMUM := 63665.15
include ../Makefile
