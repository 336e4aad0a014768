// What every copy starts with. It is valid in all versions. A stage may have several shaders, so the `@` in the name of a
// function becomes the number of its shader. query.rs fills the uniforms.
uniform vec4 glvet_ranges;   // The poisoned sites, and the watched ones.
uniform vec4 glvet_wanted;   // Who answers: those that are neither bad nor hit, only bad, only hit, both.
uniform vec4 glvet_asked;    // The stage, the word, the turn, and the other value.
uniform vec4 glvet_part;     // Which part of the word is asked for.
uniform vec4 glvet_numbers;  // NaN, 1, 1, and what a float that is not set starts as.
uniform vec4 glvet_switches; // Keeps NaN, checks limits, weighs by alpha, tests depth.

float glvet_hits = 0.0;
float glvet_turns = 0.0;
bool glvet_is_altered = false;
bool glvet_is_bad = false;
bool glvet_is_outside = false;
bool glvet_is_discarded = false;
vec4 glvet_places = vec4(0.0);
vec4 glvet_operand = vec4(0.0);
vec4 glvet_bad_value = vec4(0.0);
vec4 glvet_digest = vec4(0.0);

// Old versions lack isnan, and a compiler may take x != x for false.
bool glvet_is_nan@(float x) { return x * glvet_numbers.y != x * glvet_numbers.z; }
bool glvet_is_infinite@(float x) { return abs(x) > 3.4e38; }
bool glvet_is_poisoned@(float site) { return site >= glvet_ranges.x && site < glvet_ranges.y; }
bool glvet_is_watched@(float site) { return site >= glvet_ranges.z && site < glvet_ranges.w; }

// Says whether this is the hit whose operands are asked for.
bool glvet_hit@(float site) {
    glvet_is_altered = true;
    bool counts = glvet_is_watched@(site) && !glvet_is_discarded;
    glvet_hits += float(counts);
    bool is_asked_for = counts && glvet_hits == glvet_asked.z;
    glvet_places.x = is_asked_for ? site - glvet_ranges.z : glvet_places.x;
    return is_asked_for;
}

float glvet_unset@(float site, float usual) {
    glvet_hit@(site);
    return glvet_is_watched@(site) ? glvet_asked.w : usual;
}

// A value that the copy has put in may keep a loop from ending.
bool glvet_is_stuck@() {
    glvet_turns += float(glvet_is_altered);
    return glvet_turns > 16384.0 || glvet_is_discarded;
}

bool glvet_is_beyond@(float x, float limit) {
    return limit != 0.0 && (glvet_is_nan@(x) || (limit > 0.0 && glvet_switches.y > 0.0 && abs(x) > limit));
}

float glvet_kept@(float x, float limit) { return limit == 0.0 ? 0.0 : limit < 0.0 ? clamp(x, 0.0, 1.0) : x; }

void glvet_output@(vec4 v, vec4 limits, float place) {
    bool is_bad = glvet_is_beyond@(v.x, limits.x) || glvet_is_beyond@(v.y, limits.y) || glvet_is_beyond@(v.z, limits.z)
        || glvet_is_beyond@(v.w, limits.w);
    if (is_bad && !glvet_is_bad) {
        glvet_is_bad = true;
        glvet_bad_value = v;
        glvet_places.y = place;
    }
    glvet_digest += vec4(glvet_kept@(v.x, limits.x), glvet_kept@(v.y, limits.y), glvet_kept@(v.z, limits.z), glvet_kept@(v.w, limits.w));
}

bool glvet_answers@() {
    vec2 wanted = glvet_hits >= glvet_asked.z ? glvet_wanted.zw : glvet_wanted.xy;
    return glvet_turns <= 16384.0 && (glvet_is_bad ? wanted.y : wanted.x) > 0.0;
}

vec4 glvet_word@(vec4 identity) {
    float word = glvet_asked.y;
    vec4 whole = word == -4.0 ? identity : word == -3.0 ? glvet_places : word == -2.0 ? glvet_bad_value : word == -1.0 ? glvet_digest : glvet_operand;
#if !GLVET_HAS_WORDS
    return vec4(1.0);
#elif __VERSION__ == 100
    vec4 exponent = floor(log2(max(abs(whole), 1e-30)));
    vec4 first = whole * exp2(-exponent) * 256.0, second = fract(first) * 2048.0;
    float part = glvet_part.x;
    return part == 1.0 ? exponent : part == 2.0 ? floor(first) : part == 3.0 ? floor(second) : part == 4.0 ? fract(second) * 2048.0 : whole;
#else
    return whole;
#endif
}

int glvet_least@(float a, float b) { return int(a < b ? a : b); }
