"""What a column's name says of it. Each pattern is matched against a whole name, in any case.

A part within (?-i:...) must match in its own case.
"""

import re


def _compile_alternatives(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


# The spellings of a missing value, in lower case.
ALWAYS_MISSING = {"", "na", "n/a", "nan", "#n/a", "<na>", "null", "#null!"}

# The first cell of a FreeSurfer table names what it holds, and heads the subjects' ids.
FREESURFER_CORNER = _compile_alternatives(
    # From aparcstats2table, as in lh.aparc.thickness
    r"[lr]h\.(aparc.*|.+\.(thickness|area|volume|meancurv|gauscurv|foldind|curvind).*)",
    # From asegstats2table, as in Measure:volume
    r"measure:(volume|mean|std|max|snr|nvoxels|area_mm2)",
)

# A column that surely identifies the rows.
IDENTIFIER = _compile_alternatives(
    r"[pe]?id",
    r"row[\W_]*names?",
    r"((subject|subj|participant|patient|respondent)s?|sub)([\W_]*(id|no|nr|number|code))?",
    r"(sample|record|case|person|response|user|study)[\W_]*id",
    FREESURFER_CORNER.pattern,
)

# Less sure than IDENTIFIER: enough for a note, but not to take a column away.
LIKELY_IDENTIFIER = _compile_alternatives(
    IDENTIFIER.pattern,
    r".*[\W_]id",  # school_id
    r"id[\W_].*",  # id_school
    r".+(?-i:ID|Id)",  # SchoolID, but not 'valid'
    r"seqn|rid|ptid|caseno|serial",  # the ids of public data sets
    r"child|person|family|twin|pupil|student|individual|donor|host|proband|versuchsperson|vp|ppn",
    r"animal|mouse|rat|monkey|fish|plant|litter",
)

# The column that numbers the imputations, as SPSS, SAS, Stata and R's mice write it.
IMPUTATION_NUMBER = _compile_alternatives(
    r"X?[._]?imputation[._ ]?(#|no|nr|num|number|id)?[._]?",
    r"X?[._]imp|imp[._ ]?(#|no|nr|num|number|id)",  # a bare 'imp' is often impulsivity
    r"X?_?mi_m|_mj",
)

# The name of a brain region, gene or probe.
NAME_OF_VARIABLE = _compile_alternatives(
    r"[lr]h_.+",  # lh_insula_thickness
    r"(Left|Right)-.+",  # Left-Hippocampus
    r"ENS[A-Z]*[GT][0-9.]+",  # Ensembl's genes and transcripts
    r"[0-9]+_(\w_)?at",  # Affymetrix's probes
)

# The heading of a column that holds the names of variables.
VARIABLES = _compile_alternatives(
    r"(variable|gene|probe|transcript|feature)s?([\W_]*(id|name|symbol))?",
    r"id_ref",
)

# FreeSurfer's and ENIGMA's sums and means over regions, and their measures of quality.
BRAIN_TOTAL = _compile_alternatives(
    # Over the cortex of a hemisphere
    r"([lr]h[_.]?)?(MeanThickness|WhiteSurfArea)([_.].*)?",
    r"[LR](Thickness|SurfArea)",
    # The size of the head or brain
    r"[es]TIV|ICV|(EstimatedTotal)?IntraCranialVol",
    r"BrainSeg.*|MaskVol.*|SupraTentorialVol.*",
    # Over a kind of tissue
    r"([lr]h)?(CortexVol|(Cerebral|Cortical)WhiteMatterVol|SurfaceHoles)",
    r"(SubCort|Total)GrayVol",
    r"VentricleChoroidVol",
    # Over the parts of one structure
    r"((left|right|[lr]h)[\W_])?Whole_(hippocamp|amygdala|thalamus|brainstem).*",
)

# The fields by which a Qualtrics export is recognised.
QUALTRICS_FIELD = _compile_alternatives(
    r"(Start|End|Recorded)Date",
    r"Progress|Duration \(in seconds\)|Finished|ResponseId",
    r"Location(Latitude|Longitude|Accuracy)",
    r"Q_RecaptchaScore",
)

# The numbers that survey programs add to the answers.
BOOKKEEPING = _compile_alternatives(
    # Qualtrics
    r"Duration \(in seconds\)",
    r"(?-i:Progress|Finished)",
    r"Location(Latitude|Longitude|Accuracy)",
    r"Q_RecaptchaScore",
    r".*_(First Click|Last Click|Page Submit|Click Count)",
    # REDCap
    r"redcap_.*",
    r".+_complete",
)
