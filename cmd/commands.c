#include "command.h"

extern const Command COOK_COMMAND, PREVIEW_COMMAND, CHART_SPECULAR_COMMAND, CHART_GLOSS_COMMAND,
    CHART_ALBEDO_COMMAND, CHART_FRESNEL_COMMAND, VALIDATE_COMMAND, INIT_COMMAND, F0_COMMAND,
    GLOSS_COMMAND, MIPS_COMMAND, PACK_COMMAND, UNPACK_COMMAND, INFO_COMMAND, COMPARE_COMMAND,
    ENV_PREFILTER_COMMAND, ENV_IRRADIANCE_COMMAND, ENV_LUT_COMMAND, SHADER_COMMAND, CACHE_COMMAND;

const Command *const COMMANDS[] = {&COOK_COMMAND,
                                   &VALIDATE_COMMAND,
                                   &PREVIEW_COMMAND,
                                   &INIT_COMMAND,
                                   &F0_COMMAND,
                                   &GLOSS_COMMAND,
                                   &MIPS_COMMAND,
                                   &PACK_COMMAND,
                                   &UNPACK_COMMAND,
                                   &INFO_COMMAND,
                                   &COMPARE_COMMAND,
                                   &CHART_SPECULAR_COMMAND,
                                   &CHART_GLOSS_COMMAND,
                                   &CHART_ALBEDO_COMMAND,
                                   &CHART_FRESNEL_COMMAND,
                                   &ENV_PREFILTER_COMMAND,
                                   &ENV_IRRADIANCE_COMMAND,
                                   &ENV_LUT_COMMAND,
                                   &SHADER_COMMAND,
                                   &CACHE_COMMAND,
                                   NULL};
