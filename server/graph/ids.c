#include "server/graph/ids.h"

void ids_finish(struct ids *ids) {
    *ids = (struct ids){0};
}
