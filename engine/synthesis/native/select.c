/* Half-phone unit selection: target costs over pools of units, then a beam Viterbi search over join costs. */
#include <stdlib.h>
#include <string.h>

#include "kernels.h"

enum { BLOCK_BYTES = KEY_COLUMNS * BLOCK_UNITS };

typedef struct { int32_t unit, score, back; } Step;

typedef uint8_t Bytes __attribute__((vector_size(BLOCK_UNITS), aligned(1), may_alias));
typedef uint16_t Pairs __attribute__((vector_size(BLOCK_UNITS)));

/* The columns of one target that carry weight, each number repeated across a block. */
typedef struct {
    struct { Bytes value, cap; Pairs weight; } columns[KEY_COLUMNS];
    int offsets[KEY_COLUMNS], count;
} Target;

/* A cost above an index, so that plain integer order is by cost, with ties settled the same way everywhere. */
typedef uint64_t Ranked;
INLINE Ranked ranked(uint32_t cost, uint32_t index) { return (Ranked)cost << 32 | index; }

/* Units are summed two to a 16-bit lane, which saves widening them: the second's sum is then taken out of the pair's. */
INLINE void block_costs(const uint8_t *restrict block, const Target *restrict target, uint16_t *restrict costs) {
    Pairs both = {0}, high = {0};
    for (int c = 0; c < target->count; c++) {
        Bytes keys = *(const Bytes *)(block + target->offsets[c]), differences;
        Bytes value = target->columns[c].value, cap = target->columns[c].cap;
        for (int u = 0; u < BLOCK_UNITS; u++) {
            uint8_t most = MAX(keys[u], value[u]), least = MIN(keys[u], value[u]), difference = most - least;
            differences[u] = MIN(difference, cap[u]);
        }
        both += (Pairs)differences * target->columns[c].weight;
        high += ((Pairs)differences >> 8) * target->columns[c].weight;
    }
    Pairs low = both - (high << 8);
    int big_endian = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__;
    for (int pair = 0; pair < BLOCK_UNITS / 2; pair++)
        costs[2 * pair + big_endian] = low[pair], costs[2 * pair + !big_endian] = high[pair];
}

INLINE int unit_cost(const uint8_t *keys, int unit, const Target *target) {
    const uint8_t *key = keys + (size_t)(unit / BLOCK_UNITS) * BLOCK_BYTES + unit % BLOCK_UNITS;
    int cost = 0;
    for (int c = 0; c < target->count; c++) {
        int difference = abs(key[target->offsets[c]] - target->columns[c].value[0]);
        cost += target->columns[c].weight[0] * MIN(difference, target->columns[c].cap[0]);
    }
    return cost;
}

INLINE int distance(const uint8_t *a, const uint8_t *b) {
    int sum = 0;
#pragma GCC unroll 1
    for (int i = 0; i < JOIN_WIDTH; i++) sum += abs(a[i] - b[i]);
    return sum;
}

/* Move the `keep` smallest to the front, the largest of them last. Branch-free, since costs are unpredictable. */
static void keep_smallest(Ranked *items, int count, int keep) {
    int low = 0, high = count - 1;
    while (low < high) {
        int middle = (low + high) / 2, split = low;
        Ranked pivot = items[middle];
        items[middle] = items[high];
        for (int i = low; i < high; i++) {
            Ranked item = items[i];
            items[i] = items[split];
            items[split] = item;
            split += item < pivot;
        }
        items[high] = items[split];
        items[split] = pivot;
        if (split == keep - 1) return;
        if (split < keep - 1) low = split + 1;
        else high = split - 1;
    }
}

/* The `keep` units of the pools with the lowest target costs. `best` has room for 2 * keep + BLOCK_UNITS. */
INLINE int preselect(const Inventory *inventory, const Pool *pools, const Target *target, int keep, Ranked *best) {
    int count = 0;
    Ranked bar = UINT64_MAX;
    for (const Pool *pool = pools; pool < pools + POOLS; pool++) {
        if (pool->first < 0 || pool->last > inventory->unit_count || pool->cost < 0 || pool->cost > UINT16_MAX)
            return BAD_DATA;
        if (pool->first >= pool->last) continue;
        for (int base = pool->first / BLOCK_UNITS * BLOCK_UNITS; base < pool->last; base += BLOCK_UNITS) {
            const uint8_t *block = inventory->keys + (size_t)base * KEY_COLUMNS;
            if (base + BLOCK_UNITS < pool->last)
                for (int line = 0; line < BLOCK_BYTES; line += 64) __builtin_prefetch(block + BLOCK_BYTES + line);
            uint16_t costs[BLOCK_UNITS], least = UINT16_MAX;
            block_costs(block, target, costs);
            for (int u = 0; u < BLOCK_UNITS; u++) least = MIN(least, costs[u]);
            if (ranked(least + pool->cost, 0) > bar) continue;
            for (int unit = MAX(base, pool->first), last = MIN(base + BLOCK_UNITS, pool->last); unit < last; unit++) {
                best[count] = ranked(costs[unit - base] + pool->cost, unit);
                count += best[count] < bar;
            }
            if (count >= 2 * keep) {
                keep_smallest(best, count, keep);
                count = keep;
                bar = best[keep - 1];
            }
        }
    }
    if (count > keep) keep_smallest(best, count, keep);
    return MIN(count, keep);
}

INLINE void read_target(const Costs *costs, const uint8_t *values, int stride, int row, Target *target) {
    const uint8_t *weights = costs->weights + row * KEY_COLUMNS;
    int count = 0;
    for (int column = 0; column < KEY_COLUMNS; column++) {
        target->offsets[count] = column * BLOCK_UNITS;
        target->columns[count].value = (Bytes){0} + values[column * stride];
        target->columns[count].cap = (Bytes){0} + costs->caps[column];
        target->columns[count].weight = (Pairs){0} + (uint16_t)weights[column];
        count += weights[column] > 0;
    }
    target->count = count;
}

INLINE int phone_cost(int unit, const Pool *pools) {
    int cost = 0; /* a stand-in for the phone costs the same in its second half as the pool that it came from */
    for (const Pool *pool = pools; pool < pools + POOLS; pool++)
        if (unit >= pool->first && unit < pool->last) cost = pool->cost;
    return cost;
}

VECTORISED int select_units(const Inventory *inventory, const Costs *costs, const uint8_t *targets,
                            const uint8_t *profiles, int phones, int32_t *chosen) {
    int beam = costs->beam, alive = 0, status = 0;
    Step *trellis = calloc((size_t)beam * 2 * phones, sizeof(Step));
    if (!trellis) return NO_MEMORY;
    const Pool *earlier_pools = NULL;
    for (int at = 0; at < 2 * phones; at++) {
        int phone = at / 2, half = at % 2, row = profiles[phone] * 2 + half;
        int symbol = targets[phone], neighbour = targets[(1 + half) * phones + phone];
        status = BAD_DATA;
        if (MAX(symbol, neighbour) >= inventory->phone_count || profiles[phone] >= costs->profile_count) break;
        const Pool *pools =
            inventory->pools + ((half * inventory->phone_count + symbol) * inventory->phone_count + neighbour) * POOLS;
        Target target;
        read_target(costs, targets + phone, phones, row, &target);
        Ranked best[2 * MOST_CANDIDATES + BLOCK_UNITS];
        int fresh = preselect(inventory, pools, &target, costs->candidates, best);
        if (fresh <= 0) break;
        for (int c = 0; c < fresh; c++) __builtin_prefetch(inventory->edges + (uint32_t)best[c]);

        /* A path may run on in its recording at no join cost, even through a unit that preselection dropped. */
        const Step *before = trellis + (at ? at - 1 : 0) * beam;
        Step steps[2 * MOST_CANDIDATES];
        uint8_t tails[MOST_CANDIDATES][JOIN_WIDTH];
        int count = 0;
        for (int b = 0; b < alive; b++) {
            int unit = before[b].unit, next = inventory->units[unit].successor;
            memcpy(tails[b], inventory->edges[unit].tail, JOIN_WIDTH);
            if (next < 0 || next >= inventory->unit_count) continue;
            if (half) { /* both halves have one key, and the first is already in the processor's cache */
                int cost = unit_cost(inventory->keys, unit, &target) + phone_cost(unit, earlier_pools);
                steps[count++] = (Step){next, before[b].score + cost, b};
                continue;
            }
            for (const Pool *pool = pools; pool < pools + POOLS; pool++)
                if (next >= pool->first && next < pool->last) {
                    steps[count++] = (Step){next, before[b].score + unit_cost(inventory->keys, next, &target) + pool->cost, b};
                    break;
                }
        }
        int running_on = count, fixed = costs->join_costs[2 * row], scale = costs->join_costs[2 * row + 1];
        for (int c = 0; c < fresh; c++) {
            int unit = (uint32_t)best[c], score = alive ? INT32_MAX : 0, back = 0;
            const uint8_t *head = inventory->edges[unit].head;
            for (int b = 0; b < alive; b++) {
                int through = before[b].score + fixed + (distance(tails[b], head) * scale >> 4);
                back = through < score ? b : back;
                score = MIN(score, through);
            }
            Step step = {unit, score + (int)(best[c] >> 32), back};
            int twin = 0;
            while (twin < running_on && steps[twin].unit != unit) twin++;
            if (twin == running_on) steps[count++] = step;
            else if (step.score < steps[twin].score) steps[twin] = step;
        }

        Ranked order[2 * MOST_CANDIDATES];
        for (int s = 0; s < count; s++) order[s] = ranked(steps[s].score, s);
        if (count > beam) keep_smallest(order, count, beam);
        alive = MIN(count, beam);
        int lowest = INT32_MAX;
        for (int b = 0; b < alive; b++) lowest = MIN(lowest, (int)(order[b] >> 32));
        for (int b = 0; b < alive; b++) {
            Step step = steps[(uint32_t)order[b]];
            step.score = MIN(step.score - lowest, 1 << 24); /* small scores cannot overflow */
            trellis[at * beam + b] = step;
            __builtin_prefetch(inventory->units + step.unit);
        }
        earlier_pools = pools;
        status = 0;
    }
    if (status == 0) {
        int b = 0;
        while (trellis[(2 * phones - 1) * beam + b].score) b++;
        for (int at = 2 * phones - 1; at >= 0; at--) {
            chosen[at] = trellis[at * beam + b].unit;
            b = trellis[at * beam + b].back;
        }
    }
    free(trellis);
    return status;
}
