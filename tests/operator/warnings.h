/* What the library prints on standard error. */
#ifndef TESTS_OPERATOR_WARNINGS_H
#define TESTS_OPERATOR_WARNINGS_H

/* From here on, standard error is kept. */
void warnings_begin(void);

/* Ends that. Rank 0 must have printed one warning, which contains `text`, and the other ranks nothing. With a
   null `text`, no rank may have printed. */
void warnings_expect(const char *text);

#endif
