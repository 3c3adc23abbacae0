OPTIMUM := -44
include ../Makefile
