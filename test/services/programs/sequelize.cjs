const { DataTypes, Model, Op, Sequelize, UniqueConstraintError, ValidationError } = require('sequelize');
const { report, scratch } = require('./kit.cjs');

const sequelize = new Sequelize(process.env.MYSQL_URL, { logging: false });

class Member extends Model {
  get handle() {
    return `@${this.email.split('@')[0]}`;
  }

  static async register(email) {
    try {
      const member = await Member.create({ email, credits: 3 });
      return { handle: member.handle, credits: member.credits, isMember: member instanceof Member };
    } catch (error) {
      if (error instanceof UniqueConstraintError) return { taken: Object.values(error.fields) };
      if (error instanceof ValidationError) return { invalid: error.errors.map(({ message }) => message) };
      throw error;
    }
  }

  async borrow(title) {
    return sequelize.transaction(async (transaction) => {
      await this.reload({ transaction, lock: transaction.LOCK.UPDATE });
      const loan = await this.createLoan({ title }, { transaction });
      this.credits -= 2;
      if (this.credits < 0) throw new RangeError(`${this.handle} has no credit left`);
      await this.save({ transaction });
      return { title: loan.title, credits: this.credits };
    });
  }
}

class Loan extends Model {}

function notDisposable(email) {
  if (email.endsWith('.invalid')) throw new Error('a disposable address');
}

function normalise(member) {
  member.email = member.email.trim().toLowerCase();
}

Member.init(
  {
    email: { type: DataTypes.STRING(80), unique: true, validate: { isEmail: true, notDisposable } },
    credits: DataTypes.INTEGER,
  },
  { sequelize, modelName: 'member', tableName: `${scratch}_members`, hooks: { beforeValidate: normalise } },
);
Loan.init({ title: DataTypes.STRING }, { sequelize, modelName: 'loan', tableName: `${scratch}_loans` });
Member.hasMany(Loan);

async function overview(domain) {
  const { count, rows } = await Member.findAndCountAll({
    where: { email: { [Op.endsWith]: domain }, [Op.or]: [{ credits: { [Op.gt]: 0 } }, { credits: null }] },
    attributes: ['id', 'email', 'credits'],
    include: { model: Loan, attributes: ['title'] },
    order: [['email', 'ASC']],
  });
  const members = rows.map((member) => ({ handle: member.handle, loans: member.loans.map((loan) => loan.title) }));
  return { count, members, first: JSON.parse(JSON.stringify(rows[0])) };
}

async function main() {
  await sequelize.sync();
  for (const email of [' North@Club.example', 'south@club.example', 'north@club.example', 'x@mail.invalid']) {
    await report('Member.register', () => Member.register(email));
  }
  const member = await Member.findOne({ where: { email: 'north@club.example' } });
  for (const title of ['Tides', 'Reefs']) await report('Member.borrow', () => member.borrow(title));
  await report('overview', () => overview('club.example'));
}

main().finally(async () => {
  await Loan.drop();
  await Member.drop();
  await sequelize.close();
});
