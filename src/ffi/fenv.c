/* Rust assumes the default floating-point environment and has no way to set it. */

#include <fenv.h>

/* The size of `Environment` in host.rs. */
_Static_assert(sizeof(fenv_t) <= 64, "fenv_t has outgrown its storage");

void covol_private_fenv_enter(fenv_t *host);
void covol_private_fenv_leave(const fenv_t *host);

void covol_private_fenv_enter(fenv_t *host) {
    fegetenv(host);
    fesetenv(FE_DFL_ENV);
}

void covol_private_fenv_leave(const fenv_t *host) { fesetenv(host); }
