// Usage: lemon EDGES LIMIT
// EDGES holds pairs of u32. Prints the seconds that LEMON takes to solve, and the size of its matching.
// Ends with status 124 once solving has taken LIMIT seconds.

#include <lemon/matching.h>
#include <lemon/smart_graph.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

int main(int count, char **arguments) {
    std::FILE *file = count == 3 ? std::fopen(arguments[1], "rb") : nullptr;
    if (!file) return 1;
    lemon::SmartGraph graph;
    for (std::uint32_t edge[2]; std::fread(edge, sizeof edge, 1, file) == 1;) {
        while (graph.nodeNum() <= int(std::max(edge[0], edge[1]))) graph.addNode();
        graph.addEdge(graph.nodeFromId(edge[0]), graph.nodeFromId(edge[1]));
    }

    std::signal(SIGALRM, [](int) { _exit(124); });
    alarm(std::atoi(arguments[2]));
    const auto start = std::chrono::steady_clock::now();
    lemon::MaxMatching<lemon::SmartGraph> matching(graph);
    matching.run();
    const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
    std::printf("%.9f %d\n", seconds.count(), matching.matchingSize());
}
