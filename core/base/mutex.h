/* The initialiser of a mutex that many threads take, each for less time than falling asleep would cost. */
#ifndef FR_BASE_MUTEX_H
#define FR_BASE_MUTEX_H

#include <pthread.h>

#ifdef PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP /* glibc's, which spins before it sleeps */
#define FR_BRIEF_MUTEX PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP
#else
#define FR_BRIEF_MUTEX PTHREAD_MUTEX_INITIALIZER
#endif

#endif
