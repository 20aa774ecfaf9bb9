"""What a column's name says of it. Each pattern is matched against a whole name, in any case."""

import re


def _any_of(*patterns: str) -> re.Pattern[str]:
    return re.compile("|".join(patterns), re.IGNORECASE)


# The first cell of a FreeSurfer table names what it holds, and heads the subjects' ids.
FREESURFER_CORNER = _any_of(
    r"[lr]h\.(aparc.*|.+\.(thickness|area|volume|meancurv|gauscurv|foldind|curvind).*)",
    r"measure:(volume|mean|std|max|snr|nvoxels|area_mm2)",
)
IDENTIFIER = _any_of(
    r"[pe]?id|row[\W_]*names?",
    r"((subject|subj|participant|patient|respondent)s?|sub)([\W_]*(id|no|nr|number|code))?",
    r"(sample|record|case|person|response|user|study)[\W_]*id",
    FREESURFER_CORNER.pattern,
)
# Less sure than IDENTIFIER: enough for a note, but not to take a column away.
LIKELY_IDENTIFIER = _any_of(
    IDENTIFIER.pattern,
    r".*[\W_]id|id[\W_].*|.+(?-i:ID|Id)|seqn|rid|ptid|caseno|serial|child|person|family|twin",
)
# A heading over the names of variables, and such names: of regions, genes and probes.
NAME_OF_VARIABLE = _any_of(r"[lr]h_.+|(Left|Right)-.+|ENS[A-Z]*[GT][0-9.]+|[0-9]+_(\w_)?at")
VARIABLES = _any_of(r"(variable|gene|probe|transcript|feature)s?([\W_]*(id|name|symbol))?|id_ref")

# FreeSurfer's and ENIGMA's sums and means over regions, and their measures of quality.
BRAIN_TOTAL = _any_of(
    r"([lr]h[_.]?)?(MeanThickness|WhiteSurfArea)([_.].*)?|[LR](Thickness|SurfArea)",
    r"[es]TIV|ICV|(EstimatedTotal)?IntraCranialVol|BrainSeg.*|MaskVol.*|SupraTentorialVol.*",
    r"([lr]h)?(CortexVol|(Cerebral|Cortical)WhiteMatterVol|SurfaceHoles)|(SubCort|Total)GrayVol",
    r"VentricleChoroidVol|((left|right|[lr]h)[\W_])?Whole_(hippocamp|amygdala|thalamus|brainstem).*",
)
# What Qualtrics and REDCap add to the answers.
QUALTRICS_FIELD = _any_of(
    r"(Start|End|Recorded)Date|Progress|Duration \(in seconds\)|Finished|ResponseId",
    r"Location(Latitude|Longitude|Accuracy)|Q_RecaptchaScore",
)
BOOKKEEPING = _any_of(
    r"Duration \(in seconds\)|(?-i:Progress|Finished)|Location(Latitude|Longitude|Accuracy)",
    r"Q_RecaptchaScore|.*_(First Click|Last Click|Page Submit|Click Count)|redcap_.*|.+_complete",
)
