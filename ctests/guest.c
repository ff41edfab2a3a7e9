/* covol as a guest: threads, fork, callbacks that call back, cancelling, a full disk and a foreign locale. */

#define _GNU_SOURCE
#include <locale.h>
#include <pthread.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

static covol_options *with(const char *name, const char *value) {
    covol_options *options = NULL;
    OK(covol_options_create(&options));
    OK(covol_options_set(options, name, value));
    return options;
}

/* Large enough to be cut into patches. */
static void *job(void *threads) {
    covol_options *options = with("threads", threads);
    covol_mesh *mesh = NULL;
    OK(covol_options_set_real(options, "h_min", 12500.5));
    OK(covol_mesh_generate_from_bathymetry("coral-sea.nc", NULL, options, &mesh));
    CHECK(rows_of(mesh, "points") > 8192);
    REFUSED(covol_options_set(options, threads, "1"), COVOL_ERROR_OPTION, threads);
    covol_options_free(options);
    return mesh;
}

static void threads_with_small_stacks_agree(const covol_mesh *expected) {
    char *counts[] = {"1", "2", "3", "4"};
    pthread_t threads[4];
    pthread_attr_t small;
    CHECK(!pthread_attr_init(&small) && !pthread_attr_setstacksize(&small, 256 << 10));
    for (int k = 0; k < 4; k++) CHECK(!pthread_create(&threads[k], &small, job, counts[k]));
    for (int k = 0; k < 4; k++) {
        void *mesh;
        CHECK(!pthread_join(threads[k], &mesh) && same_mesh(mesh, expected));
        covol_mesh_free(mesh);
    }
}

static void in_a_child(void (*test)(const covol_mesh *), const covol_mesh *mesh) {
    int status;
    pid_t child = fork();
    if (child == 0) test(mesh), _exit(0);
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}

static void threads_start_again(const covol_mesh *expected) { CHECK(same_mesh(job("2"), expected)); }

static void a_full_disk_leaves_the_old_file(const covol_mesh *mesh) {
    char folder[] = "fullXXXXXX";
    const char *names[] = {"a.msh", "a.nc", "a_net.nc", "fort.14", "a.vtu"};
    const struct rlimit room = {300000, 300000};
    CHECK(mkdtemp(folder) && !chdir(folder) && signal(SIGXFSZ, SIG_IGN) != SIG_ERR && !setrlimit(RLIMIT_FSIZE, &room));
    for (int k = 0; k < 5; k++) {
        struct stat old;
        FILE *file = fopen(names[k], "w");
        CHECK(file && fputs("old", file) >= 0 && !fclose(file));
        REFUSED(covol_mesh_write(mesh, names[k], NULL), COVOL_ERROR_IO, names[k]);
        CHECK(!stat(names[k], &old) && old.st_size == 3 && !unlink(names[k]));
    }
    /* This fails if anything else was left. */
    CHECK(!chdir("..") && !rmdir(folder));
    REFUSED(covol_mesh_write(mesh, "/dev/full", NULL), COVOL_ERROR_IO, "space");
}

static void a_decimal_comma_changes_nothing(const covol_mesh *expected) {
    covol_mesh *back = NULL;
    CHECK(setlocale(LC_ALL, "de_DE.UTF-8") && *localeconv()->decimal_point == ',');
    OK(covol_mesh_write(job("1"), "c\xC3\xB4te \xE9.msh", NULL));
    OK(covol_mesh_read("c\xC3\xB4te \xE9.msh", NULL, &back));
    CHECK(same_mesh(back, expected));
}

struct Watch {
    const char *stage;
    int cancels;
};

static int32_t cancel_in(const char *stage, double fraction, void *user) {
    struct Watch *watch = user;
    CHECK(watch->cancels == 0 && fraction >= 0 && fraction <= 1);
    return watch->cancels = strcmp(stage, watch->stage) == 0;
}

static int32_t everything(const covol_options *options) {
    const double region[] = {148, 160, -26, -14};
    covol_mesh *made = NULL, *read = NULL, *ball = NULL;
    covol_spacing *coarser = NULL, *finer = NULL;
    OK(covol_spacing_create_constant(160e3, &coarser));
    OK(covol_spacing_create_constant(80e3, &finer));
    int32_t status = covol_mesh_generate_from_bathymetry("coral-sea.nc", region, options, &made);
    if (!status) status = covol_mesh_write(made, "cancelled.msh", options);
    if (!status) status = covol_mesh_read("cancelled.msh", options, &read);
    if (!status) status = covol_mesh_write(made, "cancelled.nc", options);
    if (!status) status = covol_mesh_optimise(read, coarser, options);
    if (!status) status = covol_mesh_optimise(read, finer, options);
    if (!status) status = covol_mesh_create_icosahedron(1, 82, options, &ball);
    covol_mesh_free(made), covol_mesh_free(read), covol_mesh_free(ball), covol_spacing_free(coarser), covol_spacing_free(finer);
    return status;
}

static void each_stage_stops_at_the_first_request(void) {
    const char *stages[] = {"bathymetry", "spacing", "outline", "clean",  "refine", "optimise",
                            "write",      "read",    "check",   "resize", "depths", "triangulate", "grid"};
    for (size_t k = 0; k < sizeof stages / sizeof *stages; k++) {
        struct Watch watch = {stages[k], 0};
        covol_options *options = with("h_min", "80km");
        OK(covol_options_set_progress(options, cancel_in, &watch, NULL));
        REFUSED(everything(options), COVOL_ERROR_CANCELLED, stages[k]);
        covol_options_free(options);
    }
}

/* Fails a call, and makes and optimises a mesh, inside another call. */
static double nested(int32_t dimensions, const double *point, void *outer) {
    (void)dimensions, (void)point;
    covol_mesh *inner = box();
    OK(covol_mesh_optimise(inner, NULL, NULL));
    covol_mesh_free(inner);
    CHECK(rows_of(outer, "triangles") == 2 && covol_mesh_check(NULL) == COVOL_ERROR_ARGUMENT);
    return 2;
}

static void a_callback_may_call_back_in(void) {
    covol_mesh *mesh = box(), *plain = box();
    covol_spacing *calling = NULL, *constant = NULL;
    OK(covol_spacing_create_callback(nested, mesh, NULL, &calling));
    OK(covol_spacing_create_constant(2, &constant));
    OK(covol_mesh_optimise(mesh, calling, NULL));
    CHECK(*covol_last_error() == 0);
    OK(covol_mesh_optimise(plain, constant, NULL));
    CHECK(rows_of(mesh, "points") == rows_of(plain, "points"));
    covol_mesh_free(mesh), covol_mesh_free(plain), covol_spacing_free(calling), covol_spacing_free(constant);
}

/* With an argument, only what is quick under Valgrind. */
int main(int count, char **arguments) {
    (void)arguments;
    each_stage_stops_at_the_first_request();
    a_callback_may_call_back_in();
    if (count > 1) return 0;
    covol_mesh *mesh = job("2");
    threads_with_small_stacks_agree(mesh);
    in_a_child(threads_start_again, mesh);
    in_a_child(a_full_disk_leaves_the_old_file, mesh);
    in_a_child(a_decimal_comma_changes_nothing, mesh);
    covol_mesh_free(mesh);
    return 0;
}
