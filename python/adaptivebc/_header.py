"""The numbers and structs of capi/adaptivebc.h, which says what each of them means.

A constant has the header's name without the prefix ADAPTIVEBC_, and the struct adaptivebc_goal is
GoalStruct. Only what Python uses is here. tests/test_header.py holds this file to the header.
"""

from ctypes import Structure, c_char, c_char_p, c_double, c_int32, c_int64, c_uint64, c_void_p

ABI_REVISION = 4

# The statuses that a function returns.
OK = 0
RUNNING = 1
INVALID = 2
OUT_OF_MEMORY = 3

# The values of a problem's engine.
ENGINE_AUTO = 0
ENGINE_CHAIN = 1
ENGINE_SEARCH = 2
ENGINE_SWEEP = 3

# The bits of a problem's flags.
DIRECTED = 1 << 0
WANT_EDGES = 1 << 1
ENDPOINTS = 1 << 2
HAS_CUTOFF = 1 << 3
HAS_TOLERANCE = 1 << 4
HAS_TRIPS = 1 << 6
WANT_REACHED = 1 << 16
WANT_SUM = 1 << 17
WANT_RECIPROCALS = 1 << 18
WANT_FARTHEST = 1 << 19
INCOMING = 1 << 20
WANT_GRAVITY = 1 << 21
SUM_OUTWARD = 1 << 22
WANT_VITALITY = 1 << 24

# The results that adaptivebc_read copies from a finished job.
VERTEX_SCORES = 0
EDGE_SCORES = 1
PARTIAL_SUMS = 2
TYING_TOLERANCE = 16
REDONE_TASKS = 17
ESTIMATE_SCORES = 32
ESTIMATE_LOW = 33
ESTIMATE_HIGH = 34
ESTIMATE_TOP = 35
ESTIMATE_SUMMARY = 36
DISTANCES_REACHED = 48
DISTANCES_SUM = 49
DISTANCES_RECIPROCALS = 50
DISTANCES_FARTHEST = 51
DISTANCES_GRAVITY = 52
LOCAL_EFFICIENCY = 53
EXTREME = 54
UNROUTED = 64
GROUP_SCORES = 65
GROUP_MEMBERS = 66
PAIR_COUNT = 80
ROUTE_DISTANCES = 96
ROUTE_ALONG = 97
PATH_SIZES = 98
SELECTED_AMOUNTS = 112
LOSS_STRANDED = 128
LOSS_DETOUR = 129
LOSS_HARMONIC = 130
LOSS_GRAVITY = 131
LOAD_CENTRALITY = 144
HISTOGRAM_BINS = 145
HISTOGRAM_PAIRS = 146
SEGMENT_CHOICE = 160
SEGMENT_COUNT = 161
SEGMENT_DEPTH = 162


class ProblemStruct(Structure):
    _fields_ = (
        ("size", c_uint64),
        ("flags", c_uint64),
        ("vertex_count", c_int64),
        ("edge_count", c_int64),
        ("tails", c_void_p),
        ("degrees", c_void_p),
        ("heads", c_void_p),
        ("lengths", c_void_p),
        ("send", c_void_p),
        ("receive", c_void_p),
        ("cutoff", c_double),
        ("tolerance", c_double),
        ("engine", c_int32),
        ("threads", c_int32),
        ("memory_limit", c_int64),
        ("recipe", c_char_p),
        ("decay", c_double),
        ("trip_count", c_int64),
        ("origins", c_void_p),
        ("destinations", c_void_p),
        ("amounts", c_void_p),
        ("zone_count", c_int64),
        ("zones", c_void_p),
        ("line_ends", c_void_p),
        ("line_lengths", c_void_p),
        ("along", c_void_p),
    )


class ErrorStruct(Structure):
    _fields_ = (
        ("edge", c_int64),
        ("vertex", c_int64),
        ("message", c_char * 512),
    )


class GoalStruct(Structure):
    _fields_ = (
        ("size", c_uint64),
        ("error", c_double),
        ("top", c_int64),
        ("seconds", c_double),
        ("confidence", c_double),
        ("seed", c_uint64),
    )


class SelectionStruct(Structure):
    _fields_ = (
        ("size", c_uint64),
        ("source_count", c_int64),
        ("sources", c_void_p),
        ("target_count", c_int64),
        ("targets", c_void_p),
    )
