import mongoose from 'mongoose';

const Artist = mongoose.model('Hidden', new mongoose.Schema({ stage_name: { type: String, required: true } }));

/** What Mongoose and its driver throw, as far as that needs no server. */
export const failures = {
  duplicate: () => Promise.reject(new mongoose.mongo.MongoServerError({ code: 11000, keyPattern: { stage_name: 1 } })),
  notFound: () => Promise.reject(new mongoose.Error.DocumentNotFoundError({ a: 'secret' }, 'Hidden')),
  stale: () => Promise.reject(new mongoose.Error.VersionError(new Artist(), 1, ['stage_name'])),
  blank: () => new Artist().validate(),
  cast: () => Artist.findById('secret'),
};
