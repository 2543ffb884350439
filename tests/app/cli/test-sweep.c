/* pdncg sweep */
#include "tests/app/cli/shell.h"

#include <signal.h>

#define SWEEP "pdncg sweep set.npz --vary c=1e-3:1e-1:3 --mu 1e-4 "

static void test_grid(void)
{
    expect(0, "point 5: converged",
           "pdncg sweep scene.npy --vary ratio=0.25:0.75:2 --vary c=1e-3:1e-1:3 --mu 1e-4 -o grid");
    expect(0,
           "index,c,ratio,status\n0,0.001,0.25,converged\n1,0.01,0.25,converged\n"
           "2,0.1,0.25,converged\n3,0.001,0.75,converged\n4,0.01,0.75,converged\n"
           "5,0.1,0.75,converged\n",
           "cut -d, -f1,2,5,7 grid/results.csv");
    expect(0, "", "pdncg solve scene.npy --ratio 0.75 --c 0.01 --mu 1e-4 --tol 1e-7 -o x.npy");
    g_assert_cmpfloat(distance_between("grid/point-0004.npy", "x.npy"), <=, 2e-3);
}

static void test_starts(void)
{
    expect(0, "start\nwarm\nwarm\ncold\n", SWEEP "-o a && cut -d, -f18 a/results.csv");
    expect(0, "start\ncold\ncold\ncold\n", SWEEP "-o b --cold && cut -d, -f18 b/results.csv");
}

static void test_resume(void)
{
    expect(0, "", SWEEP "-o out && cp -r out before && rm out/point-0001.npy out/results.csv");
    expect(0, "2 points were already done", SWEEP "-o out --threads 1");
    expect(0, "", "cmp out/point-0000.json before/point-0000.json");
    expect(0, "index\n0\n1\n2\n", "cut -d, -f1 out/results.csv");
    g_assert_cmpfloat(distance_between("out/point-0001.npy", "before/point-0001.npy"), <=, 4e-3);
}

static void test_refusals(void)
{
    expect(0, "", SWEEP "-o out && cp -r out before");
    expect(1, "other data or settings", SWEEP "-o out --model haar");
    expect(1, "other data or settings", SWEEP "-o out --keep 0.5");
    expect(1, "other data or settings",
           "pdncg sweep set.npz --vary c=1e-3:1e-1:4 --mu 1e-4 -o out");
    expect(2, "from 0 to 2", SWEEP "-o out --index 3");
    expect(0, "", "diff -r out before");
    expect(1, "not from this command",
           "mkdir mine && echo 1 > mine/results.csv && " SWEEP "-o mine");
    expect(2, "NAME=FIRST:LAST:COUNT", "pdncg sweep set.npz --vary c=1:2 -o new");
    expect(2, "not “tol”", "pdncg sweep set.npz --vary tol=0.1:0.2:2 -o new");
    expect(2, "already measured", "pdncg sweep set.npz --vary ratio=0.1:0.2:2 -o new");
}

static void test_parallel(void)
{
    g_autofree char *parallel = g_find_program_in_path("parallel");
    if (!parallel) {
        g_test_skip("GNU parallel is absent");
        return;
    }
    expect(0, "",
           "seq 0 5 | HOME=. parallel -j6 " SWEEP "--vary rho=0.1:1:2 --threads 1 -o out --index");
    expect(0, "index,rho\n0,0.1\n1,1\n2,0.1\n3,1\n4,0.1\n5,1\n", "cut -d, -f1,4 out/results.csv");
    expect(0, "", SWEEP "--vary rho=0.1:1:2 --threads 1 -o serial");
    expect(0, "", "cd out && for file in *.npy; do cmp $file ../serial/$file || exit; done");
}

static void test_killed(void)
{
    const char *sweep = "sweep set.npz --vary c=1e-3:1e-1:40 --cold -o out";
    signal_after("point 20:", SIGKILL, sweep);
    expect(0, "", "cp -r out before && pdncg %s", sweep);
    expect(0, "", "cd before && for file in point-*; do cmp $file ../out/$file || exit; done");
    expect(0, "<40>", "echo \"<$(grep -c converged out/results.csv)>\"");
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    add_command_test("/sweep/grid", test_grid);
    add_command_test("/sweep/starts", test_starts);
    add_command_test("/sweep/resume", test_resume);
    add_command_test("/sweep/refusals", test_refusals);
    add_command_test("/sweep/parallel", test_parallel);
    add_command_test("/sweep/killed", test_killed);
    return run_command_tests();
}
