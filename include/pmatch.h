/* Finds every occurrence of a dictionary of strings in a text.
 *
 * Rules for every function:
 * - A handle came from this library and is not yet freed. A matcher or a replacer outlives its
 *   streams. A builder or a stream is in one call at a time.
 * - A pointer with a length or a count has that many items, which do not change during the call.
 *   With 0 it may be NULL.
 * - Options are readable, outputs are writable, and a callback accepts the context given with it.
 * - Any other NULL is `PMATCH_ERROR_ARGUMENT`, unless the function allows it.
 *
 * Written by cbindgen from the Rust source; `make headers` writes it again. */

#ifndef PMATCH_H
#define PMATCH_H

#include <stddef.h>
#include <stdint.h>

/**
 * Success. A function that returns any other status has written none of its outputs.
 */
#define PMATCH_OK 0

/**
 * A pointer is NULL that must not be, or a length is larger than any object.
 */
#define PMATCH_ERROR_ARGUMENT 1

/**
 * The flags are unknown, or hold both leftmost kinds.
 */
#define PMATCH_ERROR_FLAGS 2

/**
 * A pattern is empty, or has only characters that the options ignore.
 * `pmatch_refused_pattern` or `pmatch_builder_refused` says which.
 */
#define PMATCH_ERROR_EMPTY_PATTERN 3

/**
 * A pattern is not UTF-8, while case is ignored or matching is loose in another way.
 * `pmatch_refused_pattern` or `pmatch_builder_refused` says which.
 */
#define PMATCH_ERROR_INVALID_UTF8 4

/**
 * There are more than 2^28 patterns, or they have more than 2^28 distinct prefixes.
 */
#define PMATCH_ERROR_TOO_LARGE 5

/**
 * An allocation failed.
 */
#define PMATCH_ERROR_NO_MEMORY 6

/**
 * The processor lacks the instruction set that the flags force.
 */
#define PMATCH_ERROR_UNSUPPORTED 7

/**
 * The replacements are neither one for all patterns nor one for each.
 */
#define PMATCH_ERROR_REPLACEMENT_COUNT 8

/**
 * The function that writes the output returned non-zero.
 */
#define PMATCH_ERROR_WRITE 9

/**
 * A bug in the library.
 */
#define PMATCH_ERROR_INTERNAL 10

/**
 * A set of characters is not UTF-8, or has more than 64 ranges of characters outside ASCII. Or
 * text is normalised, and a composed character is to be ignored without all of its parts. Or
 * the sets to equate are too large, or have a character that normalising splits or drops.
 */
#define PMATCH_ERROR_SET 11

/**
 * The bytes are not a saved dictionary.
 */
#define PMATCH_ERROR_FOREIGN 12

/**
 * A saved dictionary ends too soon.
 */
#define PMATCH_ERROR_CUT 13

/**
 * A saved dictionary is not as it was written.
 */
#define PMATCH_ERROR_DAMAGED 14

/**
 * A saved dictionary needs a later release.
 */
#define PMATCH_ERROR_TOO_NEW 15

/**
 * There is no match to give. The search itself did not fail.
 */
#define PMATCH_NO_MATCH 16

/**
 * A builder's option is unknown, or its value is out of range or conflicts with another's.
 */
#define PMATCH_ERROR_OPTION 17

/**
 * An exception is empty or too long, has only characters that the options ignore, or is not the
 * UTF-8 that they need. `pmatch_builder_refused` says which.
 */
#define PMATCH_ERROR_EXCEPTION 18

/**
 * A pattern is too short for so many mismatches. `pmatch_builder_refused` says which.
 */
#define PMATCH_ERROR_SHORT_PATTERN 19

/**
 * Take the occurrence that starts first, the longest on a tie, and go on from its end.
 */
#define PMATCH_LEFTMOST_LONGEST 1

/**
 * The same, but the lowest index wins a tie.
 */
#define PMATCH_LEFTMOST_FIRST 2

/**
 * Compare by Unicode's simple case folding. Patterns must be valid UTF-8.
 */
#define PMATCH_IGNORE_CASE 4

/**
 * Pass over occurrences that have a letter, a digit or `_`, or a mark on one, next to them.
 */
#define PMATCH_WHOLE_WORDS 8

/**
 * Compare by Unicode's compatibility equivalence, and drop default-ignorable characters. Case
 * folding is then full. Patterns must be valid UTF-8, as for the next two flags.
 */
#define PMATCH_NORMALIZE 16

/**
 * Normalise, and drop accents and the vowel points of Hebrew and Arabic.
 */
#define PMATCH_IGNORE_ACCENTS 32

/**
 * Let any run of white space equal any other, and trim the patterns.
 */
#define PMATCH_LOOSE_SPACES 64

/**
 * With whole words: scripts that are written without spaces have a word edge at each character.
 */
#define PMATCH_UNSPACED 128

/**
 * Force the vector filter. One engine may be forced, for tests and benchmarks.
 */
#define PMATCH_ENGINE_VECTOR 256

/**
 * Force the hashed filter.
 */
#define PMATCH_ENGINE_HASHED 512

/**
 * Force the full table, if the dictionary has no more than 65,536 states.
 */
#define PMATCH_ENGINE_DFA 768

/**
 * Force the compact automaton.
 */
#define PMATCH_ENGINE_COMPACT 1024

/**
 * Force portable code. One instruction set may be forced, for tests and benchmarks.
 */
#define PMATCH_ISA_PORTABLE 4096

/**
 * Force AVX2.
 */
#define PMATCH_ISA_AVX2 8192

/**
 * Force AVX-512.
 */
#define PMATCH_ISA_AVX512 12288

/**
 * Force NEON.
 */
#define PMATCH_ISA_NEON 16384

/**
 * 0 or 1. Occurrences that overlap are one match, which spans them all and has the pattern of the
 * leftmost longest. It conflicts with the leftmost flags.
 */
#define PMATCH_OPTION_COVER 101

/**
 * 0 or 1. Patterns are hosts, addresses, URLs or hashes: whole words in any case, with the joiners
 * `.-`, but a full stop before a match joins only an IPv4 address.
 */
#define PMATCH_OPTION_HOSTS 102

/**
 * 0 or 1. Equates apostrophes and single quotes, double quotes, and hyphens and dashes.
 */
#define PMATCH_OPTION_LOOSE_PUNCTUATION 103

/**
 * 0 to 3 typos in a match: a character added, left out or changed, or two neighbours swapped. A
 * pattern is allowed one for each four characters after its first.
 */
#define PMATCH_OPTION_EDITS 104

/**
 * 0 to 3 changed characters in a match, in place of edits. Each pattern must have more than twice
 * as many.
 */
#define PMATCH_OPTION_MISMATCHES 105

/**
 * Characters to drop from patterns and text. With any, patterns must be valid UTF-8.
 */
#define PMATCH_CHARS_IGNORE 1

/**
 * With whole words: characters that join two words where they stand between them.
 */
#define PMATCH_CHARS_JOINERS 2

/**
 * Characters that are equal to each other. Unlike the other two, each call adds a set. Line feeds
 * part several, and sets that share a character are one. Patterns must then be valid UTF-8.
 */
#define PMATCH_CHARS_EQUATE 3

/**
 * A compiled dictionary. It is immutable, so threads may share it.
 */
struct pmatch;

/**
 * Options and strings, from which matchers and replacers are built. One thread uses it at a time.
 */
struct pmatch_builder;

/**
 * A replacement in a text that arrives in chunks. One thread uses it at a time.
 */
struct pmatch_replace_stream;

/**
 * A compiled dictionary with its replacements. It is immutable, so threads may share it.
 */
struct pmatch_replacer;

/**
 * A search of a text that arrives in chunks. One thread uses it at a time.
 */
struct pmatch_stream;

/**
 * A matcher.
 */
typedef struct pmatch pmatch_t;

/**
 * The flags, and two sets of characters in UTF-8; an empty one may be NULL. All of it stays the
 * caller's. This struct never grows: `pmatch_builder_t` has every option.
 */
struct pmatch_options {
  /**
   * As for `pmatch_new`.
   */
  uint32_t flags;
  /**
   * Characters to drop from patterns and text. With any, patterns must be valid UTF-8.
   */
  const uint8_t *ignore_chars;
  /**
   * In bytes.
   */
  size_t ignore_chars_length;
  /**
   * With whole words: characters that join two words where they stand between them.
   */
  const uint8_t *joiners;
  /**
   * In bytes.
   */
  size_t joiners_length;
};

/**
 * Options.
 */
typedef struct pmatch_options pmatch_options_t;

/**
 * An occurrence of a pattern. Offsets count bytes from the start of the whole text.
 */
struct pmatch_match {
  /**
   * The index in `patterns`. Patterns that are equal go by the lowest of their indexes.
   */
  size_t pattern;
  /**
   * The offset of the first byte.
   */
  uint64_t start;
  /**
   * The offset just past the last byte.
   */
  uint64_t end;
};

/**
 * A match.
 */
typedef struct pmatch_match pmatch_match_t;

/**
 * Gets each match, which lasts only for the call. Non-zero stops the scan, which still succeeds.
 * It must return: no `longjmp` and no exception may leave it.
 */
typedef int (*pmatch_callback_t)(const pmatch_match_t *found, void *context);

/**
 * A stream.
 */
typedef struct pmatch_stream pmatch_stream_t;

/**
 * As `pmatch_callback_t`, with the index of the text. Offsets count from that text's start.
 */
typedef int (*pmatch_many_callback_t)(size_t text, const pmatch_match_t *found, void *context);

/**
 * A replacer.
 */
typedef struct pmatch_replacer pmatch_replacer_t;

/**
 * A stream of replacement.
 */
typedef struct pmatch_replace_stream pmatch_replace_stream_t;

/**
 * Gets the next bytes of output, which last only for the call. Non-zero fails the replacement with
 * `PMATCH_ERROR_WRITE`. It must return: no `longjmp` and no exception may leave it.
 */
typedef int (*pmatch_write_t)(const uint8_t *bytes, size_t length, void *context);

/**
 * A builder.
 */
typedef struct pmatch_builder pmatch_builder_t;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Explains a status, or says that it is unknown. The string is static.
 */
const char *pmatch_strerror(int status);

/**
 * The library's version, such as "1.2.3". The string is static.
 */
const char *pmatch_version(void);

/**
 * Compiles `count` patterns, which stay the caller's and may be freed at once. `flags` is 0 for
 * every occurrence. The caller owns `*out` and frees it with `pmatch_free`.
 */
int pmatch_new(const uint8_t *const *patterns,
               const size_t *lengths,
               size_t count,
               uint32_t flags,
               pmatch_t **out);

/**
 * `pmatch_new`, with the two sets.
 */
int pmatch_new_with(const uint8_t *const *patterns,
                    const size_t *lengths,
                    size_t count,
                    const pmatch_options_t *options,
                    pmatch_t **out);

/**
 * The index of the first pattern for which `pmatch_new` or `pmatch_replacer_new` gives
 * `PMATCH_ERROR_EMPTY_PATTERN` or `PMATCH_ERROR_INVALID_UTF8`. Otherwise `count`.
 */
size_t pmatch_refused_pattern(const uint8_t *const *patterns,
                              const size_t *lengths,
                              size_t count,
                              uint32_t flags);

/**
 * `pmatch_refused_pattern`, with the two sets.
 */
size_t pmatch_refused_pattern_with(const uint8_t *const *patterns,
                                   const size_t *lengths,
                                   size_t count,
                                   const pmatch_options_t *options);

/**
 * Calls `callback` with each match in `text`: by end and then longest first, or from left to
 * right for a leftmost kind. With no flags it never fails for lack of memory, and allocates only
 * when it must build a fallback table: see `pmatch_memory`. `text` stays the caller's.
 */
int pmatch_scan(const pmatch_t *matcher,
                const uint8_t *text,
                size_t length,
                pmatch_callback_t callback,
                void *context);

/**
 * Writes the number of matches in `text`, which stays the caller's, to `*out`.
 */
int pmatch_count(const pmatch_t *matcher, const uint8_t *text, size_t length, uint64_t *out);

/**
 * All the bytes that the matcher holds now, or 0 for NULL. They grow once if its filter keeps
 * meeting too many candidates, and a search builds the fallback table.
 */
size_t pmatch_memory(const pmatch_t *matcher);

/**
 * Frees a matcher, once its streams are freed. NULL is allowed.
 */
void pmatch_free(pmatch_t *matcher);

/**
 * Begins a text that will arrive in chunks. The stream borrows `matcher`. The caller owns `*out`
 * and frees it with `pmatch_stream_free`.
 */
int pmatch_stream_new(const pmatch_t *matcher, pmatch_stream_t **out);

/**
 * Searches the next chunk, which may have any length and stays the caller's. Once the callback has
 * stopped the scan, or memory has run out, the rest of this text is ignored. The callback must not
 * use the same stream.
 */
int pmatch_stream_feed(pmatch_stream_t *stream,
                       const uint8_t *chunk,
                       size_t length,
                       pmatch_callback_t callback,
                       void *context);

/**
 * Ends the text and reports the matches that were waiting for what follows them. The stream is
 * then ready for another text, from offset 0, and is still the caller's to free.
 */
int pmatch_stream_finish(pmatch_stream_t *stream, pmatch_callback_t callback, void *context);

/**
 * Frees a stream, finished or not. NULL is allowed.
 */
void pmatch_stream_free(pmatch_stream_t *stream);

/**
 * Writes 1 to `*out` if `text` has a match, and otherwise 0. It reads little past the first.
 */
int pmatch_is_match(const pmatch_t *matcher, const void *text, size_t length, int *out);

/**
 * Writes the first match that `pmatch_scan` would report to `*out`, or returns `PMATCH_NO_MATCH`.
 */
int pmatch_find(const pmatch_t *matcher, const void *text, size_t length, pmatch_match_t *out);

/**
 * Writes the longest match that starts at the offset `at` to `*out`, or returns `PMATCH_NO_MATCH`.
 * With `PMATCH_LEFTMOST_FIRST` the lowest index wins. The text before `at` counts only for the
 * edges of words and for exceptions. The first call sorts the patterns, which keeps four bytes
 * for each.
 */
int pmatch_match_at(const pmatch_t *matcher,
                    const void *text,
                    size_t length,
                    size_t at,
                    pmatch_match_t *out);

/**
 * Writes to `*out` the edits or mismatches between the pattern with this index and `matched`, the
 * text of a match. It returns `PMATCH_NO_MATCH` if they are more than that pattern is allowed. An
 * index past the last is `PMATCH_ERROR_ARGUMENT`.
 */
int pmatch_distance(const pmatch_t *matcher,
                    size_t pattern,
                    const void *matched,
                    size_t length,
                    size_t *out);

/**
 * Finds what `pmatch_scan` finds in each of `count` texts, in the same order, and is faster for
 * short ones. It works on up to `threads` threads, or for 0 on one for each processor. `callback`
 * always runs on the calling thread. The texts stay the caller's.
 */
int pmatch_scan_many(const pmatch_t *matcher,
                     const uint8_t *const *texts,
                     const size_t *lengths,
                     size_t count,
                     unsigned int threads,
                     pmatch_many_callback_t callback,
                     void *context);

/**
 * Like `pmatch_new`, with one replacement for all patterns or one for each. Matches are leftmost
 * longest unless `PMATCH_LEFTMOST_FIRST` is set. All strings stay the caller's. The caller owns
 * `*out` and frees it with `pmatch_replacer_free`.
 */
int pmatch_replacer_new(const uint8_t *const *patterns,
                        const size_t *lengths,
                        size_t count,
                        const uint8_t *const *replacements,
                        const size_t *replacement_lengths,
                        size_t replacement_count,
                        uint32_t flags,
                        pmatch_replacer_t **out);

/**
 * `pmatch_replacer_new`, with the two sets.
 */
int pmatch_replacer_new_with(const uint8_t *const *patterns,
                             const size_t *lengths,
                             size_t count,
                             const uint8_t *const *replacements,
                             const size_t *replacement_lengths,
                             size_t replacement_count,
                             const pmatch_options_t *options,
                             pmatch_replacer_t **out);

/**
 * Makes a copy of `text` with its matches replaced. The caller owns `*out` and frees it with
 * `free`. It holds `*out_length` bytes, and then a NUL.
 */
int pmatch_replace(const pmatch_replacer_t *replacer,
                   const uint8_t *text,
                   size_t length,
                   uint8_t **out,
                   size_t *out_length);

/**
 * Frees a replacer, once its streams are freed. NULL is allowed.
 */
void pmatch_replacer_free(pmatch_replacer_t *replacer);

/**
 * Begins a text that will arrive in chunks. The stream borrows `replacer`. The caller owns `*out`
 * and frees it with `pmatch_replace_stream_free`.
 */
int pmatch_replace_stream_new(const pmatch_replacer_t *replacer, pmatch_replace_stream_t **out);

/**
 * Takes the next chunk, which stays the caller's, and writes all output that is decided. After a
 * failed write or allocation, the rest of this text fails too. `output` must not use the stream.
 */
int pmatch_replace_stream_feed(pmatch_replace_stream_t *stream,
                               const uint8_t *chunk,
                               size_t length,
                               pmatch_write_t output,
                               void *context);

/**
 * Ends the text and writes what was held back. The stream is then ready for another text, and is
 * still the caller's to free.
 */
int pmatch_replace_stream_finish(pmatch_replace_stream_t *stream,
                                 pmatch_write_t output,
                                 void *context);

/**
 * Frees a stream, finished or not. NULL is allowed.
 */
void pmatch_replace_stream_free(pmatch_replace_stream_t *stream);

/**
 * Makes a builder with no patterns. `flags` are as for `pmatch_new`. The caller owns `*out` and
 * frees it with `pmatch_builder_free`.
 */
int pmatch_builder_new(uint32_t flags, pmatch_builder_t **out);

/**
 * Sets one of the `PMATCH_OPTION_*` options, which all start at 0. Edits and mismatches may also be
 * refused when the builder builds.
 */
int pmatch_builder_set(pmatch_builder_t *builder, int option, uint32_t value);

/**
 * Sets one of the `PMATCH_CHARS_*` options to `length` bytes of UTF-8, which stay the caller's.
 */
int pmatch_builder_set_chars(pmatch_builder_t *builder,
                             int option,
                             const void *chars,
                             size_t length);

/**
 * Adds a copy of a pattern, which takes the next index. It is checked when the builder builds.
 */
int pmatch_builder_add(pmatch_builder_t *builder, const void *pattern, size_t length);

/**
 * Adds a copy of an exception: an occurrence that lies wholly inside one of it is dropped, before
 * the kind chooses. Exceptions have indexes of their own, and are never reported.
 */
int pmatch_builder_add_exception(pmatch_builder_t *builder, const void *text, size_t length);

/**
 * Adds a copy of a replacement, for `pmatch_builder_build_replacer`. That needs one for all
 * patterns, or one for each in their order.
 */
int pmatch_builder_add_replacement(pmatch_builder_t *builder, const void *text, size_t length);

/**
 * Compiles the patterns. The builder keeps them, and may be changed or freed at once. The caller
 * owns `*out` and frees it with `pmatch_free`.
 */
int pmatch_builder_build(pmatch_builder_t *builder, pmatch_t **out);

/**
 * Like `pmatch_builder_build`, for a replacer as `pmatch_replacer_new` makes. The caller owns
 * `*out` and frees it with `pmatch_replacer_free`.
 */
int pmatch_builder_build_replacer(pmatch_builder_t *builder, pmatch_replacer_t **out);

/**
 * The index of the pattern that the builder's last build refused, or after `PMATCH_ERROR_EXCEPTION`
 * of the exception. `SIZE_MAX` if it refused none, and for NULL.
 */
size_t pmatch_builder_refused(const pmatch_builder_t *builder);

/**
 * Frees a builder, and nothing that it has built. NULL is allowed.
 */
void pmatch_builder_free(pmatch_builder_t *builder);

/**
 * Saves a matcher's patterns and options as bytes that every later release loads, on every
 * processor. `labels` is NULL, or has a string for each pattern. The caller owns `*out` and frees
 * it with `free`.
 */
int pmatch_save(const pmatch_t *matcher,
                const uint8_t *const *labels,
                const size_t *label_lengths,
                uint8_t **out,
                size_t *out_length);

/**
 * Loads a dictionary that was saved here, by `pmatch compile`, or from Rust or Python. The bytes
 * may be anything, and stay the caller's. The caller owns `*out` and frees it with `pmatch_free`.
 */
int pmatch_load(const uint8_t *saved, size_t length, pmatch_t **out);

/**
 * Calls `on_label` with the label of each pattern of a saved dictionary, in order, if it has
 * labels. They point into `saved`. Non-zero ends the calls, with `PMATCH_ERROR_WRITE`.
 */
int pmatch_saved_labels(const uint8_t *saved,
                        size_t length,
                        pmatch_write_t on_label,
                        void *context);

/**
 * How many patterns a matcher has, repeated ones included. It is 0 for NULL.
 */
size_t pmatch_pattern_count(const pmatch_t *matcher);

/**
 * Points `*out` at a pattern as it was given. It stays the matcher's, and no NUL follows it. An
 * index past the last is `PMATCH_ERROR_ARGUMENT`.
 */
int pmatch_pattern(const pmatch_t *matcher, size_t index, const uint8_t **out, size_t *out_length);

/**
 * Like `pmatch_save`, with the replacements.
 */
int pmatch_replacer_save(const pmatch_replacer_t *replacer, uint8_t **out, size_t *out_length);

/**
 * Like `pmatch_load`, for a dictionary that has replacements. The caller owns `*out` and frees it
 * with `pmatch_replacer_free`.
 */
int pmatch_replacer_load(const uint8_t *saved, size_t length, pmatch_replacer_t **out);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* PMATCH_H */
