/* Files have decimal points, whatever locale the host has set. */
#ifndef MESH_WRITE_C_LOCALE_H
#define MESH_WRITE_C_LOCALE_H

#include <locale.h>

/* Until it goes out of scope, this thread prints and scans numbers as C does. */
#define C_LOCALE(name) __attribute__((cleanup(c_locale_leave), unused)) const locale_t name = c_locale_enter()

static inline locale_t c_locale_enter(void) {
    const locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : plain;
}

static inline void c_locale_leave(const locale_t *earlier) {
    if (*earlier) freelocale(uselocale(*earlier));
}

#endif
