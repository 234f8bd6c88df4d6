/* Times Hyperscan on one workload: hyperscan INPUT
 *
 * INPUT holds two lists, the patterns and then the documents. A list is a count and then its items;
 * an item is a length and then its bytes; numbers are 32 bits in the machine's order. A pattern is its
 * flag letters, a slash, its text and a NUL. It prints a line of JSON on compiling. Then, for each
 * number of seconds on its standard input, it scans for that long and prints another. */
#include <hs/hs.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MAX_PASSES = 1000 };

typedef struct {
  uint32_t count;
  uint32_t *lengths;
  char **items;
} List;

static void require(int ok, const char *what) {
  if (ok) return;
  fprintf(stderr, "hyperscan driver: %s\n", what);
  exit(1);
}

static List read_list(FILE *file) {
  List list;
  require(fread(&list.count, 4, 1, file) == 1, "the input is cut short");
  list.lengths = calloc(list.count + 1, sizeof *list.lengths);
  list.items = calloc(list.count + 1, sizeof *list.items);
  for (uint32_t i = 0; i < list.count; i++) {
    require(fread(&list.lengths[i], 4, 1, file) == 1, "the input is cut short");
    list.items[i] = malloc(list.lengths[i] + 1);
    require(fread(list.items[i], 1, list.lengths[i], file) == list.lengths[i], "the input is cut short");
  }
  return list;
}

static double now_ms(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}

static int count_pair(unsigned id, unsigned long long from, unsigned long long to, unsigned flags, void *pairs) {
  (void)id, (void)from, (void)to, (void)flags;
  ++*(long *)pairs;
  return 0;
}

static int ascending(const void *a, const void *b) {
  return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* Compiles for this processor, dropping and printing the patterns that Hyperscan refuses. Only the
 * attempt that succeeds is timed. */
static hs_database_t *compile(List patterns, double *elapsed) {
  const char **texts = calloc(patterns.count, sizeof *texts);
  unsigned *flags = calloc(patterns.count, sizeof *flags);
  unsigned *ids = calloc(patterns.count, sizeof *ids);
  for (uint32_t i = 0; i < patterns.count; i++) {
    const char *at = patterns.items[i];
    flags[i] = HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY;
    for (; *at != '/'; at++) {
      flags[i] |= *at == 'i' ? HS_FLAG_CASELESS : *at == 'm' ? HS_FLAG_MULTILINE : *at == 's' ? HS_FLAG_DOTALL : HS_FLAG_UTF8;
    }
    texts[i] = at + 1;
    ids[i] = i;
  }
  for (uint32_t count = patterns.count;;) {
    hs_database_t *database;
    hs_compile_error_t *error;
    double start = now_ms();
    if (hs_compile_multi(texts, flags, ids, count, HS_MODE_BLOCK, NULL, &database, &error) == HS_SUCCESS) {
      *elapsed = now_ms() - start;
      return database;
    }
    require(error->expression >= 0, error->message);
    int bad = error->expression;
    printf("%s%u", count < patterns.count ? "," : "", ids[bad]);
    count--;
    texts[bad] = texts[count], flags[bad] = flags[count], ids[bad] = ids[count];
    hs_free_compile_error(error);
  }
}

static void scan_for(double seconds, hs_database_t *database, hs_scratch_t *scratch, List documents) {
  double times[MAX_PASSES];
  double deadline = now_ms() + 1e3 * seconds;
  int passes = 0;
  long pairs = 0;
  do {
    double start = now_ms();
    pairs = 0;
    for (uint32_t i = 0; i < documents.count; i++) {
      hs_error_t status = hs_scan(database, documents.items[i], documents.lengths[i], 0, scratch, count_pair, &pairs);
      require(status == HS_SUCCESS, "a scan failed");
    }
    times[passes++] = now_ms() - start;
  } while (passes < MAX_PASSES && now_ms() < deadline);
  qsort(times, passes, sizeof *times, ascending);
  printf("{\"passMs\":%f,\"pairs\":%ld}\n", times[passes / 2], pairs);
}

int main(int argc, char **argv) {
  require(argc == 2, "usage: hyperscan INPUT");
  FILE *file = fopen(argv[1], "rb");
  require(file != NULL, "cannot open the input");
  List patterns = read_list(file);
  List documents = read_list(file);
  setvbuf(stdout, NULL, _IOLBF, 0);

  double compile_ms;
  printf("{\"refused\":[");
  hs_database_t *database = compile(patterns, &compile_ms);
  hs_scratch_t *scratch = NULL;
  require(hs_alloc_scratch(database, &scratch) == HS_SUCCESS, "cannot allocate scratch space");
  printf("],\"compileMs\":%f}\n", compile_ms);

  for (double seconds; scanf("%lf", &seconds) == 1;) scan_for(seconds, database, scratch, documents);
  return 0;
}
