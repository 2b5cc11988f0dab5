// Preloaded, this makes a process see what it would on one node of a cluster. NODE is its host
// name. FLOCK=absent is a file system without flock; otherwise flock sees no other process.
#include <errno.h>
#include <stdlib.h>
#include <string.h>

int flock(int file, int operation) {
  (void)file, (void)operation;
  if (strcmp(getenv("FLOCK"), "absent") != 0) return 0;
  errno = ENOSYS;
  return -1;
}

int gethostname(char* name, size_t size) {
  strncpy(name, getenv("NODE"), size);
  return 0;
}
