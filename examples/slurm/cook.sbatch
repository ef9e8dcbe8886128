#!/bin/sh
# Cooks a tree on a farm: sbatch --array=1-16 cook.sbatch art -o textures --cache cache
# The array must count from 1, and every node must see the folders under the same names.
#SBATCH --job-name=cook
#SBATCH --array=1-4
exec burnish cook "$@" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_MAX" \
    --threads "$SLURM_CPUS_ON_NODE"
