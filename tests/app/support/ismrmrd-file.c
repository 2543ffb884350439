#include "tests/app/support/ismrmrd-file.h"

#include "app/formats/hdf5/hdf5-dataset.h"

char *ismrmrd_xml(size_t samples, size_t lines, size_t partitions, double oversampling,
                  const char *more)
{
    return g_strdup_printf(
        "<?xml version=\"1.0\"?>\n<ismrmrdHeader xmlns=\"http://www.ismrm.org/ISMRMRD\"><encoding>"
        "<encodedSpace><matrixSize><x>%zu</x><y>%zu</y><z>%zu</z></matrixSize>"
        "<fieldOfView_mm><x>%.0f</x></fieldOfView_mm></encodedSpace>"
        "<reconSpace><fieldOfView_mm><x> 200 </x></fieldOfView_mm></reconSpace>%s"
        "</encoding></ismrmrdHeader>",
        samples, lines, partitions, 200 * oversampling, more);
}

static void put_dataset(hid_t parent, const char *name, hid_t type, int rank, const size_t *dims,
                        const void *values)
{
    hsize_t lengths[H5S_MAX_RANK];
    for (int axis = 0; axis < rank; axis++)
        lengths[axis] = dims[axis];
    g_auto(Hdf5Handle) space = H5Screate_simple(rank, lengths, NULL),
                       dataset = H5Dcreate2(parent, name, type, space, H5P_DEFAULT, H5P_DEFAULT,
                                            H5P_DEFAULT);
    g_assert_cmpint(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), ==, 0);
}

static void put_text(hid_t parent, const char *name, const char *text)
{
    g_auto(Hdf5Handle) type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    put_dataset(parent, name, type, 1, (size_t[]){1}, (const void *)&text);
}

static void insert_counts(hid_t type, size_t offset, const char *names)
{
    g_auto(GStrv) list = g_strsplit(names, " ", -1);
    for (size_t i = 0; list[i]; i++)
        H5Tinsert(type, list[i], offset + i * sizeof(uint16_t), H5T_NATIVE_UINT16);
}

void put_ismrmrd(const char *path, const char *xml, const StoredReadout *readouts, size_t count)
{
    g_auto(Hdf5Handle) file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT),
                       group = H5Gcreate2(file, "dataset", H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT),
                       index = H5Tcreate(H5T_COMPOUND, sizeof readouts->head.index),
                       head = H5Tcreate(H5T_COMPOUND, sizeof readouts->head),
                       list = H5Tvlen_create(H5T_NATIVE_FLOAT),
                       record = H5Tcreate(H5T_COMPOUND, sizeof *readouts);
    insert_counts(index, 0,
                  "kspace_encode_step_1 kspace_encode_step_2 average slice contrast phase "
                  "repetition set");
    H5Tinsert(head, "flags", 0, H5T_NATIVE_UINT64);
    insert_counts(head, offsetof(ReadoutHead, samples),
                  "number_of_samples active_channels discard_pre discard_post center_sample "
                  "encoding_space_ref");
    H5Tinsert(head, "idx", offsetof(ReadoutHead, index), index);
    H5Tinsert(record, "head", 0, head);
    H5Tinsert(record, "data", offsetof(StoredReadout, count), list);
    put_dataset(group, "data", record, 1, &count, readouts);
    put_text(group, "xml", xml);
}

void put_fastmri(const char *path, const char *xml, const void *values, int rank,
                 const size_t *dims)
{
    g_auto(Hdf5Handle) file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT),
                       pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    H5Tinsert(pair, "r", 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(pair, "i", sizeof(double), H5T_NATIVE_DOUBLE);
    put_dataset(file, "kspace", pair, rank, dims, values);
    put_text(file, "ismrmrd_header", xml);
}
