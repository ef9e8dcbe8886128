/* A material at shrinking sizes: the truth, and what each kind of mips makes of it. */
#ifndef BURNISH_CHART_DISTANCE_H
#define BURNISH_CHART_DISTANCE_H

#include "chart/page.h"

enum { DISTANCE_SIZES = 5, MOST_DISTANCE_ROWS = 4, LARGEST_DISTANCE_SIZE = 192 };

/* In sRGB codes of the picture, as root mean squares over the pixels that the shape fills. */
typedef struct {
    int size;
    float error;   /* from the truth */
    float shimmer; /* how much that difference changes as the shape moves within a pixel */
} DistanceScore;

typedef struct {
    const Look *look;
    const char *key; /* for JSON */
    const char *label, *remark;
    DistanceScore scores[DISTANCE_SIZES]; /* filled in */
} DistanceRow;

typedef struct {
    DistanceRow items[MOST_DISTANCE_ROWS];
    int count;
    int chosen; /* the row of the method or the files that the user asked for */
} DistanceRows;

/* The truth is the top level of the scene's own look, supersampled. */
bool chart_distance(const PageOptions *options, const Scene *scene, const char *name,
                    DistanceRows *rows, Outputs *outputs, Error *error);

#endif
