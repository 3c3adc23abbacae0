OPTIMUM := 1.3399564
include ../Makefile
