# The first example in each language, without CMake. PKG_CONFIG_PATH must name covol's lib/pkgconfig.
# `make PACKAGE=covol-static` links the library in.
PACKAGE = covol
FC = gfortran
COVOL_FLAGS := $(shell pkg-config --cflags $(PACKAGE))
COVOL_LIBS := $(shell pkg-config --libs $(PACKAGE)) -Wl,-rpath,$(shell pkg-config --variable=libdir $(PACKAGE))

all: optimise_c optimise_cxx optimise_fortran

optimise_c: optimise.c
	$(CC) $(CFLAGS) $(COVOL_FLAGS) -o $@ $< $(COVOL_LIBS)

optimise_cxx: optimise.cpp
	$(CXX) -std=c++17 $(CXXFLAGS) $(COVOL_FLAGS) -o $@ $< $(COVOL_LIBS)

# The module is compiled from source, so it suits any compiler.
covol.o: $(shell pkg-config --variable=fortran_source $(PACKAGE))
	$(FC) $(FFLAGS) -c -o $@ $<

optimise_fortran: optimise.f90 covol.o
	$(FC) $(FFLAGS) -o $@ $^ $(COVOL_LIBS)
