# The legacy link kit: one archive for each argument order of the user routines.

KIT := $(BUILD)/legacy
KIT_CFLAGS := -O2 -fPIC -Wall -Wextra $(if $(WERROR),-Werror)
KIT_INCLUDES := $(wildcard fortran/legacy/include/*)
KIT_ARCHIVES := $(KIT)/libsaoi-legacy.a $(KIT)/libsaoi-legacy-manual.a

# Each default routine is a member of its own, so a user's own replaces it.
KIT_DEFAULTS := $(wildcard fortran/legacy/defaults/*.f90)
KIT_OBJECTS := $(addprefix $(KIT)/,main.o driver.o saoi_legacy.o linked.o) \
	$(KIT_DEFAULTS:fortran/legacy/%.f90=$(KIT)/%.o)

.PHONY: install-legacy
all: $(if $(FC),compiler $(KIT_ARCHIVES))
install: $(if $(HAS_FORTRAN),install-legacy)

install-legacy: $(KIT_ARCHIVES) install-library
	@$(call put,$(KIT_ARCHIVES),$(LIB))
	@$(call put,$(KIT_INCLUDES) $(KIT)/saoi_legacy.mod,include/saoi/legacy)
	@$(call put,$(wildcard fortran/legacy/*.[fc] fortran/legacy/*.f90),share/saoi/legacy)
	@$(call put,$(KIT_DEFAULTS),share/saoi/legacy/defaults)
	@install -d "$(ROOT)/$(LIB)/pkgconfig"
	@for name in saoi-legacy saoi-legacy-manual; do \
		$(call fill,fortran/legacy/saoi-legacy.pc.in,"$(ROOT)/$(LIB)/pkgconfig/$$name.new",-e "s|@NAME@|$$name|" \
			-e 's|@KIT_LIBS@|$(strip $(FORTRAN_LIBS) $(KIT_LIBS))|') && \
		mv "$(ROOT)/$(LIB)/pkgconfig/$$name.new" "$(ROOT)/$(LIB)/pkgconfig/$$name.pc" || exit; \
	done

$(KIT)/libsaoi-legacy.a: $(KIT)/order.o
$(KIT)/libsaoi-legacy-manual.a: $(KIT)/order_manual.o
$(KIT_ARCHIVES): $(KIT_OBJECTS) $(KIT)/intel_main.o
	@rm -f $@ && $(AR) rcs $@ $(filter-out $(if $(filter intel,$(DIALECT)),,%/intel_main.o),$^)

$(KIT)/driver.o $(KIT)/order.o $(KIT)/order_manual.o: $(KIT)/saoi_legacy.o

$(KIT)/%.o: fortran/legacy/%.f90 $(KIT_INCLUDES) $(COMPILER_USED)
	@mkdir -p $(@D)
	@$(FC) $(FORTRAN_FLAGS) -Ifortran/legacy/include $(MODULE_FLAG)$(KIT) -I$(KIT) -c $< -o $@

$(KIT)/%.o: fortran/legacy/%.f $(KIT_INCLUDES) $(COMPILER_USED)
	@mkdir -p $(@D)
	@$(FC) $(FORTRAN_FLAGS) -Ifortran/legacy/include -c $< -o $@

$(KIT)/%.o: fortran/legacy/%.c
	@mkdir -p $(@D)
	@$(CC) $(KIT_CFLAGS) -c $< -o $@
