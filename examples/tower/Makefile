OPTIMUM := 545.16
include ../Makefile
