/* The readers behind table.h. Each takes UTF-8 whose lines end in "\n". */
#ifndef BURNISH_OPTICS_TABLE_READERS_H
#define BURNISH_OPTICS_TABLE_READERS_H

#include "optics/cells.h"
#include "optics/measurement.h"

/* A page of refractiveindex.info's database. */
bool is_yaml_page(const char *text);
bool read_yaml_page(const char *text, Measurement *measurement, Error *error);

/* A line of "unit first last intervals", then evenly spaced rows of n and k. */
bool is_sopra(const char *text, Dialect dialect);
bool read_sopra(const char *text, Dialect dialect, Measurement *measurement, Error *error);

/* Pairs of a wavelength in nanometres and a value, any number to a line. */
bool read_spd(const char *text, Measurement *measurement, Curve *curve, Error *error);

/* Any other columns. */
bool read_delimited(const char *text, Dialect dialect, Measurement *measurement, Error *error);

/* The number in a cell of the current record, or an error that calls the cell `what`. */
bool cell_number(const RecordReader *reader, int column, const char *what, Measurement *measurement,
                 double *number, Error *error);

#endif
