# `make` compiles the model, links it with a simulated plant, and runs that.

SCTC ?= sctc
CFLAGS ?= -std=c99 -O2 -Wall -Wextra

.PHONY: run clean

run: simulation
	./simulation

simulation: simulation.o sup.o

simulation.o sup.o: sup.h

sup.c: cell.sct
	$(SCTC) build $< --form guards --deny-warnings -o $@ --depfile sup.d

# The same command writes the header.
sup.h: sup.c ;

# The files that the model imports.
-include sup.d

clean:
	$(RM) simulation simulation.o sup.o sup.c sup.h sup.d
